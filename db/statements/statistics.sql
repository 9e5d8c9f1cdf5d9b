-- /* filter */ is replaced by the conditions that are in use. A condition that merely tested its
-- parameter for NULL would keep the planner from its index.

-- name: filter_model
AND runs.model = $1

-- name: filter_lot_date
AND runs.lot_date = $2

-- name: filter_since
AND runs.started_ms >= $3

-- name: filter_until
AND runs.started_ms < $4

-- name: yield
-- A unit belongs to the selection that holds its first attempt.
SELECT count(*) AS runs,
       count(*) FILTER (WHERE verdict IN ('ERROR', 'ABORTED')) AS station_faults,
       count(*) FILTER (WHERE first_verdict <> 'REVIEW') AS units,
       count(*) FILTER (WHERE first_verdict = 'PASS') AS first_pass,
       count(*) FILTER (WHERE final_verdict = 'PASS') AS final_pass,
       count(*) FILTER (WHERE final_verdict = 'REVIEW') AS open_reviews,
       count(*) FILTER (WHERE attempts > 1) AS retested
FROM runs LEFT JOIN units ON first_run_no = run_no
WHERE 1 = 1 /* filter */;
