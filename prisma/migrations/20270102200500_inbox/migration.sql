CREATE TABLE inbox_reads (
  user_id text NOT NULL,
  item text NOT NULL,
  CONSTRAINT inbox_reads_pkey PRIMARY KEY (user_id, item),
  CONSTRAINT inbox_reads_user_id_fkey FOREIGN KEY (user_id) REFERENCES users (id) ON DELETE CASCADE ON UPDATE CASCADE
);
