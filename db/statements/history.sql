-- Simulated histories, which are written only to SQLite.

-- name: history_hurry
-- Made-up runs need not each wait for the disk, and copies of sound rows need no checking.
PRAGMA synchronous = OFF;
PRAGMA foreign_keys = OFF;

-- name: history_flush
PRAGMA wal_checkpoint(TRUNCATE);

-- name: history_prepare_copies
CREATE TEMP TABLE copy AS
SELECT max(run_no) AS originals, 0 AS number, 0 AS later_no, 0 AS later_ms FROM runs;
CREATE TEMP TABLE original_lots AS
SELECT DISTINCT label, lot_date, lot_version, lot_country, definition_sha256
FROM runs WHERE lot_date IS NOT NULL;
CREATE TEMP TABLE moved_lots (old_label TEXT PRIMARY KEY, new_label TEXT, new_date TEXT);
CREATE TEMP TABLE telling_results AS
SELECT * FROM rule_results WHERE at_most > 0 OR verdict <> 'PASS'
   OR (run_no, revision, line) IN (SELECT run_no, revision, line FROM rule_defects);

-- name: history_list_lots
SELECT original_lots.*, text AS definition
FROM original_lots JOIN definitions ON sha256 = definition_sha256;

-- name: history_forget_lots
DELETE FROM moved_lots;

-- name: history_move_lot
INSERT INTO moved_lots VALUES ($1, $2, $3) ON CONFLICT DO NOTHING;

-- name: history_choose_copy
UPDATE copy SET number = $1, later_no = $1 * originals, later_ms = $2;

-- name: history_copy
INSERT INTO runs (run_no, id, source, station, operator, serial, unit_key, label, lot_date,
                  lot_year_basis, lot_version, lot_country, model, standard, definition_sha256,
                  software_version, sim_seed, started_ms, time_given, order_ms, finished_ms,
                  verdict, error)
SELECT run_no + later_no, printf('%08x', number) || substr(id, 9), source, station, operator,
       printf('C%03d-', number) || serial, printf('c%03d-', number) || unit_key, new_label,
       new_date, lot_year_basis, lot_version, lot_country, model, standard, definition_sha256,
       software_version, sim_seed, started_ms + later_ms, time_given, order_ms + later_ms,
       finished_ms + later_ms, verdict, error
FROM copy CROSS JOIN runs LEFT JOIN moved_lots ON old_label = label WHERE run_no <= originals;
INSERT INTO checks
SELECT run_no + later_no, name, required, verdict, detail
FROM copy CROSS JOIN checks WHERE run_no <= originals;
INSERT INTO measurements
SELECT run_no + later_no, measurements.number, name, unit, value, minimum, typical, maximum,
       provisional, assumed
FROM copy CROSS JOIN measurements WHERE run_no <= originals;
INSERT INTO defects
SELECT run_no + later_no, revision, defect, kind, dot_col, dot_row, x_mm, y_mm, length_mm, width_mm,
       measured, could_be, length_uncertainty_mm, width_uncertainty_mm, inside_length_mm,
       inside_width_mm, level, semu, box_x_px, box_y_px, box_width_px, box_height_px
FROM copy CROSS JOIN defects WHERE run_no <= originals;
INSERT INTO rule_results
SELECT run_no + later_no, revision, line, rule_no, found, at_least, at_most, verdict
FROM copy CROSS JOIN telling_results;
INSERT INTO rule_defects
SELECT run_no + later_no, revision, line, rule_defects.number, defect
FROM copy CROSS JOIN rule_defects WHERE run_no <= originals;
INSERT INTO reviews (id, run_no, revision, reviewer, reviewed_ms, verdict)
SELECT printf('%08x', number) || substr(id, 9), run_no + later_no, revision, reviewer,
       reviewed_ms + later_ms, verdict
FROM copy CROSS JOIN reviews WHERE run_no <= originals;
INSERT INTO decisions
SELECT run_no + later_no, revision, decisions.number, action, found_revision, found_defect,
       reviewed_defect, reason
FROM copy CROSS JOIN decisions WHERE run_no <= originals;
INSERT INTO units
SELECT first_run_no + later_no, printf('c%03d-', number) || unit_key, first_verdict,
       final_run_no + later_no, final_verdict, attempts
FROM copy CROSS JOIN units WHERE first_run_no <= originals;
