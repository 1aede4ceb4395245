-- Every mark is kept. With only the last, a standby took an earlier removal of the same key for a later one.
ALTER TABLE removals DROP CONSTRAINT removals_pkey, ADD PRIMARY KEY (table_name, key, mark);

CREATE OR REPLACE FUNCTION put_removal(kind text, removed text) RETURNS void LANGUAGE sql AS $$
  INSERT INTO removals (table_name, key) VALUES (kind, removed)
$$;

CREATE TABLE dropped_sidecars (
  layer_id text NOT NULL,
  sidecar text NOT NULL,
  purges bytea,
  erased boolean NOT NULL,
  hidden jsonb,
  PRIMARY KEY (layer_id, sidecar)
);
