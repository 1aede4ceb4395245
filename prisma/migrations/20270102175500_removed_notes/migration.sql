ALTER TABLE hidden_annotations ADD COLUMN removed boolean NOT NULL DEFAULT false, ADD COLUMN clip_hash text;
