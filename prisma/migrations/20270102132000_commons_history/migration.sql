-- Both are null outside the commons, where they take no room.
ALTER TABLE sidecar_updates ADD COLUMN sender text, ADD COLUMN sent_at timestamptz(3);

CREATE TABLE commons_histories (
  layer_id text PRIMARY KEY REFERENCES layer_logs (layer_id) ON DELETE CASCADE ON UPDATE CASCADE,
  version integer NOT NULL DEFAULT 0,
  reviewed_seq bigint NOT NULL DEFAULT 0,
  senders jsonb NOT NULL DEFAULT '{}',
  waiting_from text NOT NULL DEFAULT '',
  earlier_writers text[] NOT NULL DEFAULT '{}'
);

-- All that is known of who wrote the group notes that exist already.
INSERT INTO commons_histories (layer_id, earlier_writers)
SELECT layer_id, array_agg(user_id) FROM sidecar_usage WHERE sidecar = 'commons' GROUP BY layer_id;

CREATE TABLE note_revisions (
  id bigserial PRIMARY KEY,
  layer_id text NOT NULL REFERENCES layer_logs (layer_id) ON DELETE CASCADE ON UPDATE CASCADE,
  note_id text NOT NULL,
  annotation text NOT NULL,
  spans text NOT NULL,
  authors text[] NOT NULL,
  purged boolean NOT NULL,
  changed_by text NOT NULL,
  at timestamptz(3) NOT NULL
);
CREATE INDEX note_revisions_layer_id_id_idx ON note_revisions (layer_id, id);
CREATE INDEX note_revisions_at_idx ON note_revisions (at);

-- The two appends as they were, but for the new columns.

CREATE OR REPLACE FUNCTION append_sidecar_updates(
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
    INSERT INTO sidecar_updates (layer_id, seq, sidecar, data, sender, sent_at)
    SELECT layer_id, seq, sidecar, substring(payload FROM start FOR size),
      nullif(user_id, sidecar), CASE WHEN user_id <> sidecar THEN now() END
    FROM numbered WHERE refusal IS NULL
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

CREATE OR REPLACE FUNCTION append_unrefused_updates(
  the_epoch text, layers text[], counts integer[],
  places integer[], ranks integer[], sidecars text[], user_ids text[], starts integer[], sizes integer[], payload bytea,
  quota bigint
) RETURNS bigint[] LANGUAGE plpgsql
SET plan_cache_mode = force_generic_plan SET enable_seqscan = off SET enable_bitmapscan = off SET jit = off
AS $$
DECLARE
  -- Enough for any one writer or sidecar to take the whole batch.
  room bigint := quota - octet_length(payload);
  locked integer;
  heads bigint[];
BEGIN
  -- In the order of `append_sidecar_updates`, or the two would deadlock.
  PERFORM FROM layer_logs WHERE layer_id = ANY (layers) ORDER BY layer_id FOR NO KEY UPDATE;
  GET DIAGNOSTICS locked = ROW_COUNT;

  -- A new statement, so it sees a removal that committed while the last one waited for the locks.
  IF locked < cardinality(layers) OR room < 0
    OR the_epoch <> (SELECT epoch::text FROM instance)
    OR EXISTS (
      SELECT FROM removed_sidecars WHERE layer_id = ANY (layers) AND array_position(sidecars, sidecar) IS NOT NULL
    )
    OR EXISTS (
      SELECT FROM unnest(places, sidecars, user_ids) w (place, sidecar, user_id)
      WHERE (SELECT sum(bytes) FROM sidecar_usage u WHERE u.user_id = w.user_id) > room OR (
        w.sidecar <> w.user_id AND
        (SELECT sum(bytes) FROM sidecar_usage s WHERE s.layer_id = layers[place] AND s.sidecar = w.sidecar) > room
      )
    )
  THEN
    RETURN NULL;
  END IF;

  WITH advanced AS (
    UPDATE layer_logs l SET head = head + w.count
    FROM unnest(layers, counts) WITH ORDINALITY w (layer_id, count, place) WHERE l.layer_id = w.layer_id
    RETURNING place, head - w.count AS head
  )
  SELECT array_agg(head ORDER BY place) INTO heads FROM advanced;

  INSERT INTO sidecar_updates (layer_id, seq, sidecar, data, sender, sent_at)
  SELECT layers[place], heads[place] + rank, sidecar, substring(payload FROM start FOR size),
    nullif(user_id, sidecar), CASE WHEN user_id <> sidecar THEN now() END
  FROM unnest(places, ranks, sidecars, user_ids, starts, sizes) w (place, rank, sidecar, user_id, start, size);

  INSERT INTO sidecar_usage AS u (layer_id, sidecar, user_id, bytes, loose_rows, written_at)
  SELECT layers[place], sidecar, user_id, sum(size), count(*), now()
  FROM unnest(places, sidecars, user_ids, sizes) w (place, sidecar, user_id, size)
  GROUP BY place, sidecar, user_id
  ON CONFLICT (layer_id, sidecar, user_id) DO UPDATE
  SET bytes = u.bytes + excluded.bytes, loose_rows = u.loose_rows + excluded.loose_rows, written_at = now();
  RETURN heads;
END
$$;
