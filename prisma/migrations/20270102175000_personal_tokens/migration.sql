ALTER TABLE tokens ADD COLUMN scope text CHECK (scope IN ('read', 'write')), ADD COLUMN used_at timestamptz(3);
