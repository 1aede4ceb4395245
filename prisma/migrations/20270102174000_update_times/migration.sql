-- So that the index can tell when each note changed, however late it reads the log.
ALTER TABLE sidecar_updates ADD COLUMN stored_at timestamptz(3) NOT NULL DEFAULT now();
