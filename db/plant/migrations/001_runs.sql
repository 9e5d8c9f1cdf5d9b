-- A station's tables (db/migrations), for a whole plant. There are no foreign keys: the station has
-- enforced them, and rows come in only through routines.sql, a whole run at a time. Text sorts by
-- its bytes, as in SQLite, whatever the server's locale.

CREATE SCHEMA lcdstation;

CREATE TABLE store (
    only_row  INTEGER PRIMARY KEY CHECK (only_row = 1),
    simulated INTEGER NOT NULL CHECK (simulated IN (0, 1)),
    version   INTEGER NOT NULL -- how many migrations have been applied
);

CREATE TABLE definitions (
    sha256 TEXT COLLATE "C" PRIMARY KEY CHECK (length(sha256) = 64),
    text   TEXT COLLATE "C" NOT NULL
);

CREATE SEQUENCE run_numbers;
CREATE TABLE runs (
    run_no            BIGINT PRIMARY KEY, -- counts up in the order of arrival
    id                TEXT COLLATE "C" NOT NULL UNIQUE,
    source            TEXT COLLATE "C" NOT NULL,
    station           TEXT COLLATE "C" NOT NULL,
    operator          TEXT COLLATE "C" NOT NULL,
    serial            TEXT COLLATE "C" NOT NULL,
    unit_key          TEXT COLLATE "C" NOT NULL,
    label             TEXT COLLATE "C",
    lot_date          TEXT COLLATE "C",
    lot_year_basis    TEXT COLLATE "C",
    lot_version       TEXT COLLATE "C",
    lot_country       TEXT COLLATE "C",
    model             TEXT COLLATE "C" NOT NULL,
    standard          TEXT COLLATE "C" NOT NULL,
    definition_sha256 TEXT COLLATE "C" NOT NULL,
    software_version  TEXT COLLATE "C" NOT NULL,
    sim_seed          BIGINT,
    started_ms        BIGINT NOT NULL,
    time_given        INTEGER NOT NULL CHECK (time_given IN (0, 1)),
    -- started_ms, unless the clock had gone back: then just after the unit's last attempt.
    order_ms          BIGINT NOT NULL CHECK (order_ms >= started_ms),
    finished_ms       BIGINT NOT NULL,
    verdict           TEXT COLLATE "C" NOT NULL
                      CHECK (verdict IN ('PASS', 'FAIL', 'REVIEW', 'ERROR', 'ABORTED')),
    error             TEXT COLLATE "C",
    calibration_id    TEXT COLLATE "C",
    capture_folder    TEXT COLLATE "C",
    received_ms       BIGINT NOT NULL, -- by the server's clock
    sent_by           TEXT COLLATE "C" NOT NULL, -- the role that sent it
    CHECK ((error IS NOT NULL) = (verdict IN ('ERROR', 'ABORTED')))
);
CREATE INDEX runs_by_unit ON runs (unit_key, order_ms);
CREATE INDEX runs_by_time ON runs (started_ms);
CREATE INDEX runs_by_lot ON runs (lot_date);

CREATE TABLE checks (
    run_no   BIGINT NOT NULL,
    name     TEXT COLLATE "C" NOT NULL,
    required INTEGER NOT NULL CHECK (required IN (0, 1)),
    verdict  TEXT COLLATE "C" CHECK (verdict IN ('PASS', 'FAIL', 'REVIEW')), -- NULL: not checked
    detail   TEXT COLLATE "C",
    PRIMARY KEY (run_no, name)
);

CREATE TABLE measurements (
    run_no      BIGINT NOT NULL,
    number      INTEGER NOT NULL,
    name        TEXT COLLATE "C" NOT NULL,
    unit        TEXT COLLATE "C" NOT NULL,
    value       FLOAT8 NOT NULL,
    minimum     FLOAT8,
    typical     FLOAT8,
    maximum     FLOAT8,
    provisional INTEGER NOT NULL CHECK (provisional IN (0, 1)),
    assumed     INTEGER NOT NULL CHECK (assumed IN (0, 1)),
    PRIMARY KEY (run_no, number)
);

CREATE TABLE remarks (
    run_no   BIGINT NOT NULL,
    is_doubt INTEGER NOT NULL CHECK (is_doubt IN (0, 1)),
    number   INTEGER NOT NULL,
    text     TEXT COLLATE "C" NOT NULL,
    PRIMARY KEY (run_no, is_doubt, number)
);

-- In defects and rule results, revision 0 is the run's own finding and the rest are its reviews'.
CREATE TABLE defects (
    run_no                BIGINT NOT NULL,
    revision              INTEGER NOT NULL CHECK (revision >= 0),
    defect                INTEGER NOT NULL CHECK (defect >= 0),
    kind                  TEXT COLLATE "C" NOT NULL,
    dot_col               INTEGER CHECK (dot_col >= 0),
    dot_row               INTEGER CHECK (dot_row >= 0),
    x_mm                  FLOAT8,
    y_mm                  FLOAT8,
    length_mm             FLOAT8 CHECK (length_mm >= 0),
    width_mm              FLOAT8 CHECK (width_mm >= 0),
    measured              INTEGER NOT NULL CHECK (measured IN (0, 1)),
    could_be              TEXT COLLATE "C" NOT NULL, -- other kinds, with spaces between
    length_uncertainty_mm FLOAT8,
    width_uncertainty_mm  FLOAT8,
    inside_length_mm      FLOAT8,
    inside_width_mm       FLOAT8,
    level                 FLOAT8,
    semu                  FLOAT8,
    box_x_px              INTEGER NOT NULL,
    box_y_px              INTEGER NOT NULL,
    box_width_px          INTEGER NOT NULL,
    box_height_px         INTEGER NOT NULL,
    PRIMARY KEY (run_no, revision, defect)
);

-- Each rule's words are kept once, not with every run.
CREATE TABLE rules (
    rule_no SERIAL PRIMARY KEY,
    id      TEXT COLLATE "C" NOT NULL,
    title   TEXT COLLATE "C" NOT NULL,
    allowed INTEGER NOT NULL,
    UNIQUE (id, title, allowed)
);

CREATE TABLE rule_results (
    run_no   BIGINT NOT NULL,
    revision INTEGER NOT NULL CHECK (revision >= 0),
    line     INTEGER NOT NULL,
    rule_no  INTEGER NOT NULL,
    found    INTEGER NOT NULL CHECK (found >= 0),
    at_least INTEGER NOT NULL, -- what could have been found, within the uncertainties
    at_most  INTEGER NOT NULL,
    verdict  TEXT COLLATE "C" NOT NULL CHECK (verdict IN ('PASS', 'FAIL', 'REVIEW')),
    PRIMARY KEY (run_no, revision, line)
);
CREATE INDEX rule_results_not_passed ON rule_results (run_no, revision, rule_no, verdict)
WHERE verdict <> 'PASS';

CREATE TABLE rule_defects (
    run_no   BIGINT NOT NULL,
    revision INTEGER NOT NULL,
    line     INTEGER NOT NULL,
    number   INTEGER NOT NULL,
    defect   INTEGER NOT NULL,
    PRIMARY KEY (run_no, revision, line, number)
);

CREATE TABLE crops (
    run_no    BIGINT NOT NULL,
    number    INTEGER NOT NULL,
    revision  INTEGER NOT NULL DEFAULT 0,
    defect    INTEGER NOT NULL,
    frame     TEXT COLLATE "C" NOT NULL,
    left_mm   FLOAT8 NOT NULL,
    top_mm    FLOAT8 NOT NULL,
    right_mm  FLOAT8 NOT NULL,
    bottom_mm FLOAT8 NOT NULL,
    png       BYTEA NOT NULL,
    PRIMARY KEY (run_no, number)
);
-- A PNG does not compress any further.
ALTER TABLE crops ALTER png SET STORAGE EXTERNAL;

CREATE SEQUENCE review_numbers;
CREATE TABLE reviews (
    review_no   BIGINT PRIMARY KEY, -- counts up in the order of arrival
    id          TEXT COLLATE "C" NOT NULL UNIQUE,
    run_no      BIGINT NOT NULL,
    revision    INTEGER NOT NULL CHECK (revision >= 1),
    reviewer    TEXT COLLATE "C" NOT NULL CHECK (reviewer <> ''),
    reviewed_ms BIGINT NOT NULL,
    verdict     TEXT COLLATE "C" NOT NULL CHECK (verdict IN ('PASS', 'FAIL', 'REVIEW')),
    UNIQUE (run_no, revision)
);

CREATE TABLE decisions (
    run_no          BIGINT NOT NULL,
    revision        INTEGER NOT NULL,
    number          INTEGER NOT NULL,
    action          TEXT COLLATE "C" NOT NULL
                    CHECK (action IN ('confirm', 'resize', 'reclassify', 'dismiss', 'add')),
    found_revision  INTEGER NOT NULL DEFAULT 0,
    found_defect    INTEGER CHECK ((found_defect IS NULL) = (action = 'add')),
    reviewed_defect INTEGER CHECK ((reviewed_defect IS NULL) = (action = 'dismiss')),
    reason          TEXT COLLATE "C" CHECK (action <> 'dismiss' OR coalesce(reason, '') <> ''),
    PRIMARY KEY (run_no, revision, number)
);

-- Each run with the verdict that stands: its latest review's, or else its own.
CREATE VIEW standing_runs AS
SELECT runs.*,
       coalesce((SELECT verdict FROM reviews WHERE reviews.run_no = runs.run_no
                 ORDER BY revision DESC LIMIT 1), verdict) AS standing_verdict
FROM runs;

-- A summary for statistics, worked out again from a unit's runs whenever it gains a run or review.
CREATE TABLE units (
    first_run_no  BIGINT PRIMARY KEY,
    unit_key      TEXT COLLATE "C" NOT NULL UNIQUE,
    first_verdict TEXT COLLATE "C" NOT NULL CHECK (first_verdict IN ('PASS', 'FAIL', 'REVIEW')),
    final_run_no  BIGINT NOT NULL,
    final_verdict TEXT COLLATE "C" NOT NULL CHECK (final_verdict IN ('PASS', 'FAIL', 'REVIEW')),
    attempts      INTEGER NOT NULL CHECK (attempts >= 1)
);
CREATE INDEX units_in_review ON units (final_run_no) WHERE final_verdict = 'REVIEW';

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
