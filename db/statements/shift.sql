-- A shift is a station's runs on the line after a given one. Unlike times, their numbers never go back.

-- name: last_run_number
SELECT coalesce(max(run_no), 0) AS run_no FROM runs;

-- name: shift_counts
SELECT count(DISTINCT runs.unit_key) FILTER (WHERE verdict NOT IN ('ERROR', 'ABORTED')) AS units,
       count(*) FILTER (WHERE first_verdict <> 'REVIEW') AS first_attempts,
       count(*) FILTER (WHERE first_verdict = 'PASS') AS first_pass
FROM runs LEFT JOIN units ON first_run_no = runs.run_no
WHERE runs.run_no > $1 AND runs.station = $2 AND source = 'line';

-- name: shift_runs
SELECT id, serial, model, standing_verdict, started_ms FROM standing_runs
WHERE run_no > $1 AND station = $2 AND source = 'line' ORDER BY run_no DESC LIMIT $3;

-- name: count_open_reviews
SELECT count(*) AS waiting FROM units WHERE final_verdict = 'REVIEW';

-- name: open_reviews
SELECT id, serial, runs.model, final_verdict AS standing_verdict, runs.started_ms
FROM units JOIN runs ON runs.run_no = final_run_no
WHERE final_verdict = 'REVIEW' ORDER BY final_run_no LIMIT $1;

-- name: has_run
SELECT id FROM runs WHERE id = $1;
