-- A class's layer could be left or deleted, and notes made from its reading list then went nowhere near the class.

-- Whoever left comes back. Whoever a moderator removed stays out.
UPDATE memberships m SET left_at = NULL
FROM class_layers l JOIN class_members c USING (class_id)
WHERE m.layer_id = l.layer_id AND m.user_id = c.user_id AND m.left_at IS NOT NULL AND m.removed_at_revision = 0;

-- A listed work whose layer was deleted gets a new one, owned by one of the class's teachers.
WITH missing AS MATERIALIZED (
  SELECT gen_random_uuid()::text AS layer_id, c.id AS class_id, c.name, listed.work, teacher.id AS owner_id
  FROM classes c,
    LATERAL (SELECT DISTINCT reading ->> 'work' AS work FROM jsonb_array_elements(c.reading_list) reading) listed,
    LATERAL (SELECT min(user_id) AS id FROM class_members WHERE class_id = c.id AND role = 'teacher') teacher
  WHERE teacher.id IS NOT NULL AND NOT EXISTS (
    SELECT FROM class_layers JOIN layers l ON l.id = layer_id WHERE class_id = c.id AND l.work = listed.work
  )
), made AS (
  INSERT INTO layers (id, work, title, kind) SELECT layer_id, work, name, 'group' FROM missing
), linked AS (
  INSERT INTO class_layers (layer_id, class_id) SELECT layer_id, class_id FROM missing
)
INSERT INTO memberships (layer_id, user_id, role)
SELECT layer_id, user_id,
  (CASE WHEN user_id = owner_id THEN 'owner' WHEN role = 'teacher' THEN 'moderator' ELSE 'editor' END)::layer_role
FROM missing JOIN class_members USING (class_id);
