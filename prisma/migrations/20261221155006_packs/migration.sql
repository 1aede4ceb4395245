-- CreateTable
CREATE TABLE "packs" (
    "id" TEXT NOT NULL,
    "key" TEXT NOT NULL,
    "state" TEXT NOT NULL DEFAULT 'queued',
    "run" INTEGER NOT NULL DEFAULT 0,
    "title" TEXT NOT NULL,
    "work" TEXT NOT NULL,
    "file_name" TEXT NOT NULL,
    "order" JSONB NOT NULL,
    "size_bytes" BIGINT NOT NULL,
    "progress" JSONB,
    "error" TEXT,
    "result" JSONB,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "touched_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "packs_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "pack_holders" (
    "pack_id" TEXT NOT NULL,
    "user_id" TEXT NOT NULL,
    "paused" BOOLEAN NOT NULL DEFAULT false,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "pack_holders_pkey" PRIMARY KEY ("pack_id","user_id")
);

-- CreateIndex
CREATE INDEX "packs_key_idx" ON "packs"("key");

-- CreateIndex
CREATE INDEX "pack_holders_user_id_idx" ON "pack_holders"("user_id");

-- AddForeignKey
ALTER TABLE "pack_holders" ADD CONSTRAINT "pack_holders_pack_id_fkey" FOREIGN KEY ("pack_id") REFERENCES "packs"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "pack_holders" ADD CONSTRAINT "pack_holders_user_id_fkey" FOREIGN KEY ("user_id") REFERENCES "users"("id") ON DELETE CASCADE ON UPDATE CASCADE;

