CREATE TABLE backup_state (
  id integer NOT NULL DEFAULT 1,
  nightly boolean NOT NULL DEFAULT true,
  keep integer NOT NULL DEFAULT 7,
  folder text,
  tag text NOT NULL DEFAULT left(md5(random()::text), 6),
  asked integer NOT NULL DEFAULT 0,
  answered integer NOT NULL DEFAULT 0,
  tried_at timestamptz(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
  made_at timestamptz(3),
  error text,
  CONSTRAINT backup_state_pkey PRIMARY KEY (id)
);
INSERT INTO backup_state DEFAULT VALUES;
