-- Appends a batch of which no write can be refused, as nearly all are, with less work than
-- `append_sidecar_updates`. In any doubt it changes nothing and returns null, and that function judges each write.
-- `layers` holds each layer once, with its number of writes in `counts`. Write i is the `ranks[i]`th of the layer
-- `layers[places[i]]`. Returns each layer's head as it was before.
CREATE FUNCTION append_unrefused_updates(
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

  INSERT INTO sidecar_updates (layer_id, seq, sidecar, data)
  SELECT layers[place], heads[place] + rank, sidecar, substring(payload FROM start FOR size)
  FROM unnest(places, ranks, sidecars, starts, sizes) w (place, rank, sidecar, start, size);

  INSERT INTO sidecar_usage AS u (layer_id, sidecar, user_id, bytes, loose_rows, written_at)
  SELECT layers[place], sidecar, user_id, sum(size), count(*), now()
  FROM unnest(places, sidecars, user_ids, sizes) w (place, sidecar, user_id, size)
  GROUP BY place, sidecar, user_id
  ON CONFLICT (layer_id, sidecar, user_id) DO UPDATE
  SET bytes = u.bytes + excluded.bytes, loose_rows = u.loose_rows + excluded.loose_rows, written_at = now();
  RETURN heads;
END
$$;

-- Whoever adds a row holds the lock on its layer's log, so the key's check of each row found nothing, at an eighth of
-- an append's cost. A trigger takes over its cascade.
ALTER TABLE sidecar_updates DROP CONSTRAINT sidecar_updates_layer_id_fkey;

CREATE FUNCTION erase_sidecar_updates() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  DELETE FROM sidecar_updates WHERE layer_id = OLD.layer_id;
  RETURN NULL;
END
$$;
CREATE TRIGGER erase_updates AFTER DELETE ON layer_logs FOR EACH ROW EXECUTE FUNCTION erase_sidecar_updates();
