-- What was deleted, by its key alone, so that restoring an older backup does not bring it back.
CREATE TABLE removals (
  table_name text NOT NULL,
  key text NOT NULL,
  mark uuid NOT NULL DEFAULT gen_random_uuid(),
  PRIMARY KEY (table_name, key)
);

-- Its arguments are the columns of the table's key. A restore finds the tables by this function's name.
CREATE FUNCTION record_removal() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  INSERT INTO removals (table_name, key)
  SELECT TG_TABLE_NAME, string_agg(to_jsonb(OLD) ->> name, '/' ORDER BY position)
  FROM unnest(TG_ARGV) WITH ORDINALITY AS key (name, position)
  ON CONFLICT (table_name, key) DO UPDATE SET mark = excluded.mark;
  RETURN NULL;
END
$$;

CREATE TRIGGER record_removal AFTER DELETE ON users FOR EACH ROW EXECUTE FUNCTION record_removal('id');
CREATE TRIGGER record_removal AFTER DELETE ON layers FOR EACH ROW EXECUTE FUNCTION record_removal('id');
CREATE TRIGGER record_removal AFTER DELETE ON classes FOR EACH ROW EXECUTE FUNCTION record_removal('id');
CREATE TRIGGER record_removal AFTER DELETE ON class_members
  FOR EACH ROW EXECUTE FUNCTION record_removal('class_id', 'user_id');
CREATE TRIGGER record_removal AFTER DELETE ON school_accounts FOR EACH ROW EXECUTE FUNCTION record_removal('user_id');
CREATE TRIGGER record_removal AFTER DELETE ON cloud_consents FOR EACH ROW EXECUTE FUNCTION record_removal('user_id');
-- One that has expired would expire again.
CREATE TRIGGER record_removal AFTER DELETE ON note_revisions
  FOR EACH ROW WHEN (OLD.at > now() - interval '30 days') EXECUTE FUNCTION record_removal('layer_id', 'id');
