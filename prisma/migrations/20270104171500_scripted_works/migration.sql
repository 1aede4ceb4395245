CREATE TABLE scripted_works (
  work text NOT NULL,
  CONSTRAINT scripted_works_pkey PRIMARY KEY (work)
);
