-- CreateTable
CREATE TABLE "pairings" (
    "token_id" TEXT NOT NULL,
    "hash" TEXT NOT NULL,
    "expires_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "pairings_pkey" PRIMARY KEY ("token_id")
);

-- CreateTable
CREATE TABLE "visits" (
    "user_id" TEXT NOT NULL,
    "page" TEXT NOT NULL,
    "work" TEXT NOT NULL,
    "archive" TEXT NOT NULL,
    "path" TEXT NOT NULL,
    "title" TEXT NOT NULL,
    "position" INTEGER NOT NULL,
    "mark" BIGINT NOT NULL,

    CONSTRAINT "visits_pkey" PRIMARY KEY ("user_id","page")
);

-- CreateIndex
CREATE UNIQUE INDEX "pairings_hash_key" ON "pairings"("hash");

-- AddForeignKey
ALTER TABLE "pairings" ADD CONSTRAINT "pairings_token_id_fkey" FOREIGN KEY ("token_id") REFERENCES "tokens"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "visits" ADD CONSTRAINT "visits_user_id_fkey" FOREIGN KEY ("user_id") REFERENCES "users"("id") ON DELETE CASCADE ON UPDATE CASCADE;
