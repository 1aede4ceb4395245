CREATE TABLE "clips" (
    "layer_id" TEXT NOT NULL,
    "hash" TEXT NOT NULL,
    "user_id" TEXT NOT NULL,
    "mime_type" TEXT NOT NULL,
    "size" INTEGER NOT NULL,
    "bytes" BYTEA NOT NULL,
    "checked_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "unused_since" TIMESTAMPTZ(3),

    CONSTRAINT "clips_pkey" PRIMARY KEY ("layer_id","hash","user_id")
);

-- Audio does not compress, and a range of an uncompressed value is read without the rest.
ALTER TABLE "clips" ALTER COLUMN "bytes" SET STORAGE EXTERNAL;

CREATE INDEX "clips_user_id_idx" ON "clips"("user_id");

ALTER TABLE "clips" ADD CONSTRAINT "clips_layer_id_fkey" FOREIGN KEY ("layer_id") REFERENCES "layers"("id") ON DELETE CASCADE ON UPDATE CASCADE;
ALTER TABLE "clips" ADD CONSTRAINT "clips_user_id_fkey" FOREIGN KEY ("user_id") REFERENCES "users"("id") ON DELETE CASCADE ON UPDATE CASCADE;
