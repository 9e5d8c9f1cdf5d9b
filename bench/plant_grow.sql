-- Repeats a plant's month of runs until there are a million, each copy a month later with its own
-- units and lots. Copies leave out the results of rules that found nothing, which no statistic reads.
SET maintenance_work_mem = '256MB';
DO $body$
DECLARE
    span BIGINT := (SELECT max(run_no) FROM runs);
    copies INTEGER := (SELECT ceil(1e6 / count(*)) - 1 FROM runs);
    part TEXT;
    columns TEXT;
    item RECORD;
    rebuilds TEXT[] := '{}';
BEGIN
    -- Indexes are quicker built than kept up.
    FOR item IN SELECT conrelid::regclass AS owner, conname, pg_get_constraintdef(oid) AS text
                FROM pg_constraint
                WHERE connamespace = 'lcdstation'::regnamespace AND contype IN ('p', 'u') LOOP
        EXECUTE format('ALTER TABLE %s DROP CONSTRAINT %I', item.owner, item.conname);
        rebuilds := rebuilds || format('ALTER TABLE %s ADD %s', item.owner, item.text);
    END LOOP;
    FOR item IN SELECT indexname, indexdef FROM pg_indexes WHERE schemaname = 'lcdstation' LOOP
        EXECUTE format('DROP INDEX %I', item.indexname);
        rebuilds := rebuilds || item.indexdef;
    END LOOP;

    FOREACH part IN ARRAY ARRAY['runs', 'checks', 'measurements', 'defects', 'rule_results',
                                'rule_defects', 'reviews', 'decisions', 'units'] LOOP
        SELECT string_agg(CASE
                   WHEN attname LIKE '%run_no' OR attname = 'review_no'
                       THEN format('%I + copy * %s', attname, span)
                   WHEN attname LIKE '%\_ms' THEN format('%I + copy * 30 * 86400000::BIGINT', attname)
                   WHEN attname IN ('serial', 'unit_key') THEN format('copy || %I', attname)
                   WHEN attname = 'id' THEN 'lpad(to_hex(copy), 8, ''0'') || substr(id, 9)'
                   WHEN attname = 'lot_date'
                       THEN 'to_char(lot_date::DATE + copy * 30, ''YYYY-MM-DD'')'
                   ELSE quote_ident(attname) END, ', ' ORDER BY attnum)
        INTO columns FROM pg_attribute WHERE attrelid = part::regclass AND attnum > 0;
        EXECUTE format('CREATE TEMP TABLE originals AS SELECT * FROM %I WHERE %s', part,
                       CASE part WHEN 'rule_results' THEN 'at_most > 0' ELSE 'true' END);
        FOR copy IN 1..copies LOOP
            EXECUTE format('INSERT INTO %I SELECT %s FROM originals, (SELECT %s AS copy) AS this',
                           part, columns, copy);
        END LOOP;
        DROP TABLE originals;
    END LOOP;

    FOREACH part IN ARRAY rebuilds LOOP
        EXECUTE part;
    END LOOP;
END $body$;
