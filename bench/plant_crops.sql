-- Gives each run of a station as many crops, as large, as the simulated bench's ordinary units get.
PRAGMA foreign_keys = OFF;
WITH RECURSIVE numbers (number) AS (SELECT 0 UNION ALL SELECT number + 1 FROM numbers LIMIT 21)
INSERT INTO crops
SELECT run_no, number, 0, 0, 'white', 0, 0, 1, 1, randomblob(950) FROM runs CROSS JOIN numbers;
PRAGMA wal_checkpoint(TRUNCATE);
