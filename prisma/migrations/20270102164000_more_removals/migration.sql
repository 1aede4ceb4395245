-- That today's data lacks something is no sign of a removal: restoring an older backup has the same effect.
-- So whatever a restore must not undo is recorded as it happens.

CREATE FUNCTION put_removal(kind text, removed text) RETURNS void LANGUAGE sql AS $$
  INSERT INTO removals (table_name, key) VALUES (kind, removed)
  ON CONFLICT (table_name, key) DO UPDATE SET mark = excluded.mark
$$;

-- A deleted row goes under its table's name, and a right that was taken away under its trigger's.
CREATE OR REPLACE FUNCTION record_removal() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  PERFORM put_removal(
    CASE TG_OP WHEN 'DELETE' THEN TG_TABLE_NAME ELSE TG_NAME END,
    string_agg(to_jsonb(OLD) ->> name, '/' ORDER BY position)
  ) FROM unnest(TG_ARGV) WITH ORDINALITY AS key (name, position);
  RETURN NULL;
END
$$;

CREATE TRIGGER record_removal AFTER DELETE ON invitations
  FOR EACH ROW WHEN (OLD.expires_at > now()) EXECUTE FUNCTION record_removal('code');
CREATE TRIGGER record_removal AFTER DELETE ON hidden_annotations
  FOR EACH ROW EXECUTE FUNCTION record_removal('layer_id', 'sidecar', 'annotation_id');
CREATE TRIGGER record_removal AFTER DELETE ON removed_sidecars
  FOR EACH ROW EXECUTE FUNCTION record_removal('layer_id', 'sidecar');

CREATE TRIGGER admin_demoted AFTER UPDATE OF admin ON users
  FOR EACH ROW WHEN (OLD.admin AND NOT NEW.admin) EXECUTE FUNCTION record_removal('id');
CREATE TRIGGER member_demoted AFTER UPDATE OF role ON memberships
  FOR EACH ROW WHEN (NEW.role < OLD.role) EXECUTE FUNCTION record_removal('layer_id', 'user_id');
CREATE TRIGGER member_left AFTER UPDATE OF left_at ON memberships
  FOR EACH ROW WHEN (OLD.left_at IS NULL AND NEW.left_at IS NOT NULL)
  EXECUTE FUNCTION record_removal('layer_id', 'user_id');

-- By user alone: the keys of the rows would tell which pages were read.
CREATE FUNCTION record_cleared_history() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  PERFORM put_removal('history_cleared', user_id) FROM (SELECT DISTINCT user_id FROM deleted) reader
  WHERE NOT EXISTS (SELECT FROM visits WHERE visits.user_id = reader.user_id);
  RETURN NULL;
END
$$;
CREATE TRIGGER history_cleared AFTER DELETE ON visits
  REFERENCING OLD TABLE AS deleted FOR EACH STATEMENT EXECUTE FUNCTION record_cleared_history();
