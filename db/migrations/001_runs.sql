-- docs/database.md describes these tables. Times are milliseconds since 1970, UTC.
-- A change here needs its like in db/plant/migrations.

CREATE TABLE store (
    only_row  INTEGER PRIMARY KEY CHECK (only_row = 1),
    simulated INTEGER NOT NULL CHECK (simulated IN (0, 1))
) STRICT;

CREATE TABLE definitions (
    sha256 TEXT PRIMARY KEY CHECK (length(sha256) = 64),
    text   TEXT NOT NULL
) STRICT;

-- A run waits here from before the module is powered until it is stored.
CREATE TABLE runs_in_progress (
    id                TEXT PRIMARY KEY,
    source            TEXT NOT NULL,
    station           TEXT NOT NULL,
    operator          TEXT NOT NULL,
    serial            TEXT NOT NULL,
    unit_key          TEXT NOT NULL,
    label             TEXT,
    lot_date          TEXT,
    lot_year_basis    TEXT,
    lot_version       TEXT,
    lot_country       TEXT,
    model             TEXT NOT NULL,
    standard          TEXT NOT NULL,
    definition_sha256 TEXT NOT NULL REFERENCES definitions,
    software_version  TEXT NOT NULL,
    sim_seed          INTEGER,
    started_ms        INTEGER NOT NULL,
    time_given        INTEGER NOT NULL,
    CHECK (station <> '' AND operator <> '' AND unit_key <> '')
) STRICT, WITHOUT ROWID;

CREATE TABLE runs (
    run_no            INTEGER PRIMARY KEY, -- counts up in the order of storing
    id                TEXT NOT NULL UNIQUE,
    source            TEXT NOT NULL,
    station           TEXT NOT NULL,
    operator          TEXT NOT NULL,
    serial            TEXT NOT NULL,
    unit_key          TEXT NOT NULL,
    label             TEXT,
    lot_date          TEXT,
    lot_year_basis    TEXT,
    lot_version       TEXT,
    lot_country       TEXT,
    model             TEXT NOT NULL,
    standard          TEXT NOT NULL,
    definition_sha256 TEXT NOT NULL REFERENCES definitions,
    software_version  TEXT NOT NULL,
    sim_seed          INTEGER,
    started_ms        INTEGER NOT NULL,
    time_given        INTEGER NOT NULL CHECK (time_given IN (0, 1)),
    -- started_ms, unless the clock had gone back: then just after the unit's last attempt.
    order_ms          INTEGER NOT NULL CHECK (order_ms >= started_ms),
    finished_ms       INTEGER NOT NULL,
    verdict           TEXT NOT NULL CHECK (verdict IN ('PASS', 'FAIL', 'REVIEW', 'ERROR', 'ABORTED')),
    error             TEXT,
    calibration_id    TEXT,
    capture_folder    TEXT,
    CHECK ((error IS NOT NULL) = (verdict IN ('ERROR', 'ABORTED')))
) STRICT;
CREATE INDEX runs_by_unit ON runs (unit_key, order_ms);
CREATE INDEX runs_by_time ON runs (started_ms);
CREATE INDEX runs_by_lot ON runs (lot_date);

CREATE TABLE checks (
    run_no   INTEGER NOT NULL REFERENCES runs,
    name     TEXT NOT NULL,
    required INTEGER NOT NULL CHECK (required IN (0, 1)),
    verdict  TEXT CHECK (verdict IN ('PASS', 'FAIL', 'REVIEW')), -- NULL: not checked
    detail   TEXT,
    PRIMARY KEY (run_no, name)
) STRICT, WITHOUT ROWID;

CREATE TRIGGER a_pass_passed_its_checks BEFORE INSERT ON checks
WHEN coalesce(NEW.verdict <> 'PASS', NEW.required)
     AND (SELECT verdict FROM runs WHERE run_no = NEW.run_no) = 'PASS'
BEGIN SELECT RAISE(ABORT, 'a PASS needs every required check to have passed'); END;

CREATE TABLE measurements (
    run_no      INTEGER NOT NULL REFERENCES runs,
    number      INTEGER NOT NULL,
    name        TEXT NOT NULL,
    unit        TEXT NOT NULL,
    value       REAL NOT NULL,
    minimum     REAL,
    typical     REAL,
    maximum     REAL,
    provisional INTEGER NOT NULL CHECK (provisional IN (0, 1)),
    assumed     INTEGER NOT NULL CHECK (assumed IN (0, 1)),
    PRIMARY KEY (run_no, number)
) STRICT, WITHOUT ROWID;

CREATE TABLE remarks (
    run_no   INTEGER NOT NULL REFERENCES runs,
    is_doubt INTEGER NOT NULL CHECK (is_doubt IN (0, 1)),
    number   INTEGER NOT NULL,
    text     TEXT NOT NULL,
    PRIMARY KEY (run_no, is_doubt, number)
) STRICT, WITHOUT ROWID;

-- In defects and rule results, revision 0 is the run's own finding and the rest are its reviews'.
CREATE TABLE defects (
    run_no                INTEGER NOT NULL REFERENCES runs,
    revision              INTEGER NOT NULL CHECK (revision >= 0),
    defect                INTEGER NOT NULL CHECK (defect >= 0),
    kind                  TEXT NOT NULL,
    dot_col               INTEGER CHECK (dot_col >= 0),
    dot_row               INTEGER CHECK (dot_row >= 0),
    x_mm                  REAL,
    y_mm                  REAL,
    length_mm             REAL CHECK (length_mm >= 0),
    width_mm              REAL CHECK (width_mm >= 0),
    measured              INTEGER NOT NULL CHECK (measured IN (0, 1)),
    could_be              TEXT NOT NULL, -- other kinds, with spaces between
    length_uncertainty_mm REAL,
    width_uncertainty_mm  REAL,
    inside_length_mm      REAL,
    inside_width_mm       REAL,
    level                 REAL,
    semu                  REAL,
    box_x_px              INTEGER NOT NULL,
    box_y_px              INTEGER NOT NULL,
    box_width_px          INTEGER NOT NULL,
    box_height_px         INTEGER NOT NULL,
    PRIMARY KEY (run_no, revision, defect)
) STRICT, WITHOUT ROWID;

-- Each rule's words are kept once, not with every run.
CREATE TABLE rules (
    rule_no INTEGER PRIMARY KEY,
    id      TEXT NOT NULL,
    title   TEXT NOT NULL,
    allowed INTEGER NOT NULL,
    UNIQUE (id, title, allowed)
) STRICT;

CREATE TABLE rule_results (
    run_no   INTEGER NOT NULL REFERENCES runs,
    revision INTEGER NOT NULL CHECK (revision >= 0),
    line     INTEGER NOT NULL,
    rule_no  INTEGER NOT NULL REFERENCES rules,
    found    INTEGER NOT NULL CHECK (found >= 0),
    at_least INTEGER NOT NULL, -- what could have been found, within the uncertainties
    at_most  INTEGER NOT NULL,
    verdict  TEXT NOT NULL CHECK (verdict IN ('PASS', 'FAIL', 'REVIEW')),
    PRIMARY KEY (run_no, revision, line)
) STRICT, WITHOUT ROWID;
CREATE INDEX rule_results_not_passed ON rule_results (run_no, revision, rule_no, verdict)
WHERE verdict <> 'PASS';

CREATE TABLE rule_defects (
    run_no   INTEGER NOT NULL,
    revision INTEGER NOT NULL,
    line     INTEGER NOT NULL,
    number   INTEGER NOT NULL,
    defect   INTEGER NOT NULL,
    PRIMARY KEY (run_no, revision, line, number),
    FOREIGN KEY (run_no, revision, line) REFERENCES rule_results,
    FOREIGN KEY (run_no, revision, defect) REFERENCES defects
) STRICT, WITHOUT ROWID;

CREATE TABLE crops (
    run_no    INTEGER NOT NULL,
    number    INTEGER NOT NULL,
    revision  INTEGER NOT NULL DEFAULT 0,
    defect    INTEGER NOT NULL,
    frame     TEXT NOT NULL,
    left_mm   REAL NOT NULL,
    top_mm    REAL NOT NULL,
    right_mm  REAL NOT NULL,
    bottom_mm REAL NOT NULL,
    png       BLOB NOT NULL,
    PRIMARY KEY (run_no, number),
    FOREIGN KEY (run_no, revision, defect) REFERENCES defects
) STRICT;

CREATE TABLE reviews (
    review_no   INTEGER PRIMARY KEY, -- counts up in the order of storing
    id          TEXT NOT NULL UNIQUE,
    run_no      INTEGER NOT NULL REFERENCES runs,
    revision    INTEGER NOT NULL CHECK (revision >= 1),
    reviewer    TEXT NOT NULL CHECK (reviewer <> ''),
    reviewed_ms INTEGER NOT NULL,
    verdict     TEXT NOT NULL CHECK (verdict IN ('PASS', 'FAIL', 'REVIEW')),
    UNIQUE (run_no, revision)
) STRICT;

CREATE TRIGGER only_judged_runs_are_reviewed BEFORE INSERT ON reviews
WHEN (SELECT verdict FROM runs WHERE run_no = NEW.run_no) IN ('ERROR', 'ABORTED')
BEGIN SELECT RAISE(ABORT, 'a run that reached no verdict cannot be reviewed'); END;

CREATE TRIGGER a_review_overrules_only_the_standard BEFORE INSERT ON reviews
WHEN NEW.verdict = 'PASS' AND EXISTS (
    SELECT 1 FROM checks
    WHERE run_no = NEW.run_no
      AND (verdict = 'FAIL' AND name <> 'standard' OR verdict IS NULL AND required))
BEGIN SELECT RAISE(ABORT, 'a review cannot pass a unit that failed or missed another check'); END;

CREATE TABLE decisions (
    run_no          INTEGER NOT NULL,
    revision        INTEGER NOT NULL,
    number          INTEGER NOT NULL,
    action          TEXT NOT NULL
                    CHECK (action IN ('confirm', 'resize', 'reclassify', 'dismiss', 'add')),
    found_revision  INTEGER NOT NULL DEFAULT 0,
    found_defect    INTEGER CHECK ((found_defect IS NULL) = (action = 'add')),
    reviewed_defect INTEGER CHECK ((reviewed_defect IS NULL) = (action = 'dismiss')),
    reason          TEXT CHECK (action <> 'dismiss' OR coalesce(reason, '') <> ''),
    PRIMARY KEY (run_no, revision, number),
    FOREIGN KEY (run_no, revision) REFERENCES reviews (run_no, revision),
    FOREIGN KEY (run_no, found_revision, found_defect) REFERENCES defects,
    FOREIGN KEY (run_no, revision, reviewed_defect) REFERENCES defects
) STRICT, WITHOUT ROWID;

-- Each run with the verdict that stands: its latest review's, or else its own.
CREATE VIEW standing_runs AS
SELECT runs.*,
       coalesce((SELECT verdict FROM reviews WHERE reviews.run_no = runs.run_no
                 ORDER BY revision DESC LIMIT 1), verdict) AS standing_verdict
FROM runs;

-- A summary for statistics, worked out again from a unit's runs whenever it gains a run or review.
CREATE TABLE units (
    first_run_no  INTEGER PRIMARY KEY REFERENCES runs,
    unit_key      TEXT NOT NULL UNIQUE,
    first_verdict TEXT NOT NULL CHECK (first_verdict IN ('PASS', 'FAIL', 'REVIEW')),
    final_run_no  INTEGER NOT NULL REFERENCES runs,
    final_verdict TEXT NOT NULL CHECK (final_verdict IN ('PASS', 'FAIL', 'REVIEW')),
    attempts      INTEGER NOT NULL CHECK (attempts >= 1)
) STRICT;
CREATE INDEX units_in_review ON units (final_run_no) WHERE final_verdict = 'REVIEW';

-- How far each plant database was last known to have these runs and reviews.
CREATE TABLE sent (
    plant     TEXT PRIMARY KEY, -- its URL, never with a password
    run_no    INTEGER NOT NULL,
    review_no INTEGER NOT NULL
) STRICT, WITHOUT ROWID;

-- Evidence is only ever added.
CREATE TRIGGER runs_are_not_replaced BEFORE INSERT ON runs
WHEN EXISTS (SELECT 1 FROM runs WHERE run_no = NEW.run_no OR id = NEW.id)
BEGIN SELECT RAISE(ABORT, 'records are only ever added'); END;
CREATE TRIGGER no_update_of_store BEFORE UPDATE ON store
BEGIN SELECT RAISE(ABORT, 'records are only ever added'); END;
CREATE TRIGGER no_delete_of_store BEFORE DELETE ON store
BEGIN SELECT RAISE(ABORT, 'records are only ever added'); END;
CREATE TRIGGER no_update_of_definitions BEFORE UPDATE ON definitions
BEGIN SELECT RAISE(ABORT, 'records are only ever added'); END;
CREATE TRIGGER no_delete_of_definitions BEFORE DELETE ON definitions
BEGIN SELECT RAISE(ABORT, 'records are only ever added'); END;
CREATE TRIGGER no_update_of_runs BEFORE UPDATE ON runs
BEGIN SELECT RAISE(ABORT, 'records are only ever added'); END;
CREATE TRIGGER no_delete_of_runs BEFORE DELETE ON runs
BEGIN SELECT RAISE(ABORT, 'records are only ever added'); END;
CREATE TRIGGER no_update_of_checks BEFORE UPDATE ON checks
BEGIN SELECT RAISE(ABORT, 'records are only ever added'); END;
CREATE TRIGGER no_delete_of_checks BEFORE DELETE ON checks
BEGIN SELECT RAISE(ABORT, 'records are only ever added'); END;
CREATE TRIGGER no_update_of_measurements BEFORE UPDATE ON measurements
BEGIN SELECT RAISE(ABORT, 'records are only ever added'); END;
CREATE TRIGGER no_delete_of_measurements BEFORE DELETE ON measurements
BEGIN SELECT RAISE(ABORT, 'records are only ever added'); END;
CREATE TRIGGER no_update_of_remarks BEFORE UPDATE ON remarks
BEGIN SELECT RAISE(ABORT, 'records are only ever added'); END;
CREATE TRIGGER no_delete_of_remarks BEFORE DELETE ON remarks
BEGIN SELECT RAISE(ABORT, 'records are only ever added'); END;
CREATE TRIGGER no_update_of_defects BEFORE UPDATE ON defects
BEGIN SELECT RAISE(ABORT, 'records are only ever added'); END;
CREATE TRIGGER no_delete_of_defects BEFORE DELETE ON defects
BEGIN SELECT RAISE(ABORT, 'records are only ever added'); END;
CREATE TRIGGER no_update_of_rules BEFORE UPDATE ON rules
BEGIN SELECT RAISE(ABORT, 'records are only ever added'); END;
CREATE TRIGGER no_delete_of_rules BEFORE DELETE ON rules
BEGIN SELECT RAISE(ABORT, 'records are only ever added'); END;
CREATE TRIGGER no_update_of_rule_results BEFORE UPDATE ON rule_results
BEGIN SELECT RAISE(ABORT, 'records are only ever added'); END;
CREATE TRIGGER no_delete_of_rule_results BEFORE DELETE ON rule_results
BEGIN SELECT RAISE(ABORT, 'records are only ever added'); END;
CREATE TRIGGER no_update_of_rule_defects BEFORE UPDATE ON rule_defects
BEGIN SELECT RAISE(ABORT, 'records are only ever added'); END;
CREATE TRIGGER no_delete_of_rule_defects BEFORE DELETE ON rule_defects
BEGIN SELECT RAISE(ABORT, 'records are only ever added'); END;
CREATE TRIGGER no_update_of_crops BEFORE UPDATE ON crops
BEGIN SELECT RAISE(ABORT, 'records are only ever added'); END;
CREATE TRIGGER no_delete_of_crops BEFORE DELETE ON crops
BEGIN SELECT RAISE(ABORT, 'records are only ever added'); END;
CREATE TRIGGER no_update_of_reviews BEFORE UPDATE ON reviews
BEGIN SELECT RAISE(ABORT, 'records are only ever added'); END;
CREATE TRIGGER no_delete_of_reviews BEFORE DELETE ON reviews
BEGIN SELECT RAISE(ABORT, 'records are only ever added'); END;
CREATE TRIGGER no_update_of_decisions BEFORE UPDATE ON decisions
BEGIN SELECT RAISE(ABORT, 'records are only ever added'); END;
CREATE TRIGGER no_delete_of_decisions BEFORE DELETE ON decisions
BEGIN SELECT RAISE(ABORT, 'records are only ever added'); END;

-- Views for people with their own tools (docs/qa.md). Their columns are only ever added to.
CREATE VIEW unit_results AS
SELECT serial, model, lot_date, lot_version, lot_country, station, operator,
       started_ms AS first_tested_ms, first_verdict, final_verdict, attempts, id AS first_run_id,
       first_run_no,
       (SELECT count(*) FROM reviews WHERE reviews.run_no = first_run_no) AS first_revision
FROM units JOIN runs ON runs.run_no = first_run_no
WHERE first_verdict <> 'REVIEW';

CREATE VIEW unit_defects AS
SELECT serial, model, lot_date, first_tested_ms, kind, dot_col, dot_row, x_mm, y_mm, length_mm,
       width_mm
FROM unit_results JOIN defects ON run_no = first_run_no AND revision = first_revision;

CREATE VIEW unit_failed_rules AS
SELECT serial, model, lot_date, first_tested_ms, title AS rule, found, allowed
FROM unit_results JOIN rule_results ON run_no = first_run_no AND revision = first_revision
JOIN rules ON rules.rule_no = rule_results.rule_no
WHERE first_verdict = 'FAIL' AND verdict = 'FAIL';

CREATE VIEW unit_measurements AS
SELECT serial, model, lot_date, first_tested_ms, name, unit, value, minimum, maximum
FROM unit_results JOIN measurements ON run_no = first_run_no;
