CREATE TABLE layer_logs (
  layer_id text PRIMARY KEY REFERENCES layers (id) ON DELETE CASCADE ON UPDATE CASCADE,
  head bigint NOT NULL DEFAULT 0
) WITH (fillfactor = 50);

CREATE TABLE sidecar_updates (
  layer_id text NOT NULL REFERENCES layer_logs (layer_id) ON DELETE CASCADE ON UPDATE CASCADE,
  seq bigint NOT NULL,
  sidecar text NOT NULL,
  data bytea NOT NULL,
  PRIMARY KEY (layer_id, seq)
);
CREATE INDEX sidecar_updates_layer_id_sidecar_idx ON sidecar_updates (layer_id, sidecar);

-- No column that an append changes is indexed, and pages keep room, so those updates stay on their page.
CREATE TABLE sidecar_usage (
  layer_id text NOT NULL REFERENCES layer_logs (layer_id) ON DELETE CASCADE ON UPDATE CASCADE,
  sidecar text NOT NULL,
  user_id text NOT NULL,
  bytes bigint NOT NULL,
  loose_rows integer NOT NULL,
  written_at timestamptz(3) NOT NULL,
  PRIMARY KEY (layer_id, sidecar, user_id)
) WITH (fillfactor = 50);
CREATE INDEX sidecar_usage_user_id_idx ON sidecar_usage (user_id);

-- The log's writers are functions, so that no lock is held across the network: a process whose link is
-- cut cannot stall a layer for the others.

-- Appends a batch. Element i of each array describes write i, whose bytes are a slice of `payload`.
-- Returns a number for each write, in order: its place in its layer's log, or
-- -1 (another epoch), -2 (no such layer), -3 (sidecar removed), -4 (writer's storage is full),
-- -5 (sidecar is full: it is read and compacted whole, so it has to fit in memory).
CREATE FUNCTION append_sidecar_updates(
  epochs text[], layer_ids text[], sidecars text[], user_ids text[], headrooms float8[], sizes integer[], payload bytea,
  user_quota bigint, sidecar_quota bigint
) RETURNS bigint[] LANGUAGE plpgsql
SET plan_cache_mode = force_generic_plan SET enable_seqscan = off SET enable_bitmapscan = off SET jit = off
AS $$
DECLARE
  locked integer;
  outcomes bigint[];
BEGIN
  -- Always in the same order, or two gateways would deadlock.
  PERFORM FROM layer_logs WHERE layer_id = ANY (layer_ids) ORDER BY layer_id FOR NO KEY UPDATE;
  GET DIAGNOSTICS locked = ROW_COUNT;
  IF locked < (SELECT count(DISTINCT id) FROM unnest(layer_ids) id) THEN
    INSERT INTO layer_logs (layer_id)
    SELECT id FROM layers WHERE id = ANY (layer_ids) ORDER BY id FOR KEY SHARE
    ON CONFLICT DO NOTHING;
    PERFORM FROM layer_logs WHERE layer_id = ANY (layer_ids) ORDER BY layer_id FOR NO KEY UPDATE;
  END IF;

  -- A new statement, so it sees a removal that committed while this one waited for the locks.
  WITH writes AS (
    SELECT w.*,
      (sum(size) OVER (ORDER BY position) - size + 1)::integer AS start,
      sum(size) OVER (PARTITION BY user_id ORDER BY position) AS added,
      (SELECT head FROM layer_logs l WHERE l.layer_id = w.layer_id) AS head
    FROM unnest(epochs, layer_ids, sidecars, user_ids, headrooms, sizes)
      WITH ORDINALITY AS w (epoch, layer_id, sidecar, user_id, headroom, size, position)
  ), judged AS MATERIALIZED (
    SELECT w.*, CASE
      WHEN epoch <> (SELECT i.epoch::text FROM instance i) THEN -1
      WHEN head IS NULL THEN -2
      WHEN (SELECT true FROM removed_sidecars r WHERE r.layer_id = w.layer_id AND r.sidecar = w.sidecar) THEN -3
      ELSE (
        SELECT CASE
          WHEN added + coalesce(sum(bytes), 0) > user_quota * headroom THEN -4
          -- No sidecar of their own can be full unless all of theirs together are as large.
          WHEN w.sidecar = w.user_id AND added + coalesce(sum(bytes), 0) <= sidecar_quota THEN NULL
          WHEN added + (
            SELECT coalesce(sum(s.bytes), 0) FROM sidecar_usage s WHERE s.layer_id = w.layer_id AND s.sidecar = w.sidecar
          ) > sidecar_quota * headroom THEN -5
        END
        FROM sidecar_usage u WHERE u.user_id = w.user_id
      )
    END AS refusal
    FROM writes w
  ), numbered AS (
    SELECT *, head + row_number() OVER (PARTITION BY layer_id, refusal ORDER BY position) AS seq FROM judged
  ), stored AS (
    INSERT INTO sidecar_updates (layer_id, seq, sidecar, data)
    SELECT layer_id, seq, sidecar, substring(payload FROM start FOR size) FROM numbered WHERE refusal IS NULL
  ), advanced AS (
    INSERT INTO layer_logs (layer_id, head)
    SELECT layer_id, max(seq) FROM numbered WHERE refusal IS NULL GROUP BY layer_id
    ON CONFLICT (layer_id) DO UPDATE SET head = excluded.head
  ), charged AS (
    INSERT INTO sidecar_usage AS u (layer_id, sidecar, user_id, bytes, loose_rows, written_at)
    SELECT layer_id, sidecar, user_id, sum(size), count(*), now() FROM numbered WHERE refusal IS NULL
    GROUP BY layer_id, sidecar, user_id
    ON CONFLICT (layer_id, sidecar, user_id) DO UPDATE
    SET bytes = u.bytes + excluded.bytes, loose_rows = u.loose_rows + excluded.loose_rows, written_at = now()
  )
  SELECT array_agg(coalesce(refusal, seq) ORDER BY position) INTO outcomes FROM numbered;
  RETURN outcomes;
END
$$;

-- Puts `merged` in place of a sidecar's `row_count` rows up to `last_seq`, under that last number: content
-- only ever moves forward in the log, so no cursor can pass it unseen. Returns false, and changes nothing,
-- if a restore, an erasure or another compaction came first. A null `merged` only notes that it was tried.
CREATE FUNCTION replace_sidecar_updates(
  read_epoch text, the_layer text, the_sidecar text, last_seq bigint, row_count integer, merged bytea
) RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
  total numeric;
  later integer;
BEGIN
  PERFORM FROM layer_logs WHERE layer_id = the_layer FOR NO KEY UPDATE;
  IF read_epoch <> (SELECT epoch::text FROM instance) OR row_count <> (
    SELECT count(*) FROM sidecar_updates WHERE layer_id = the_layer AND sidecar = the_sidecar AND seq <= last_seq
  ) THEN
    RETURN false;
  END IF;

  IF merged IS NOT NULL THEN
    DELETE FROM sidecar_updates WHERE layer_id = the_layer AND sidecar = the_sidecar AND seq <= last_seq;
    INSERT INTO sidecar_updates (layer_id, seq, sidecar, data) VALUES (the_layer, last_seq, the_sidecar, merged);
  END IF;

  SELECT sum(octet_length(data)), count(*) FILTER (WHERE seq > last_seq) INTO total, later
  FROM sidecar_updates WHERE layer_id = the_layer AND sidecar = the_sidecar;
  -- The writers of a commons share what was saved in proportion to what they wrote.
  UPDATE sidecar_usage
  SET loose_rows = least(loose_rows, later), bytes = ceil(bytes * total / (
    SELECT sum(bytes) FROM sidecar_usage WHERE layer_id = the_layer AND sidecar = the_sidecar
  ))
  WHERE layer_id = the_layer AND sidecar = the_sidecar;
  RETURN true;
END
$$;
