ALTER TABLE "layers" ADD COLUMN "parent_id" TEXT;

CREATE TABLE "handouts" (
    "id" TEXT NOT NULL,
    "work" TEXT NOT NULL,
    "edition" INTEGER NOT NULL DEFAULT 1,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "handouts_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "handout_files" (
    "id" TEXT NOT NULL,
    "handout_id" TEXT,
    "uploader_id" TEXT,
    "file_name" TEXT NOT NULL,
    "size" INTEGER NOT NULL,
    "summary" JSONB NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "handout_files_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "handout_pieces" (
    "file_id" TEXT NOT NULL,
    "start" INTEGER NOT NULL,
    "bytes" BYTEA NOT NULL,

    CONSTRAINT "handout_pieces_pkey" PRIMARY KEY ("file_id","start")
);

CREATE INDEX "layers_parent_id_idx" ON "layers"("parent_id");

CREATE UNIQUE INDEX "handouts_work_key" ON "handouts"("work");

CREATE UNIQUE INDEX "handout_files_handout_id_key" ON "handout_files"("handout_id");

CREATE INDEX "handout_files_uploader_id_idx" ON "handout_files"("uploader_id");

ALTER TABLE "layers" ADD CONSTRAINT "layers_parent_id_fkey" FOREIGN KEY ("parent_id") REFERENCES "layers"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "handouts" ADD CONSTRAINT "handouts_id_fkey" FOREIGN KEY ("id") REFERENCES "layers"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "handout_files" ADD CONSTRAINT "handout_files_handout_id_fkey" FOREIGN KEY ("handout_id") REFERENCES "handouts"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "handout_files" ADD CONSTRAINT "handout_files_uploader_id_fkey" FOREIGN KEY ("uploader_id") REFERENCES "users"("id") ON DELETE SET NULL ON UPDATE CASCADE;

ALTER TABLE "handout_pieces" ADD CONSTRAINT "handout_pieces_file_id_fkey" FOREIGN KEY ("file_id") REFERENCES "handout_files"("id") ON DELETE CASCADE ON UPDATE CASCADE;
