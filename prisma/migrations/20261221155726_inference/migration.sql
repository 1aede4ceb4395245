-- CreateTable
CREATE TABLE "inference_settings" (
    "id" INTEGER NOT NULL DEFAULT 1,
    "server_url" TEXT,
    "server_model" TEXT,
    "server_key" TEXT,
    "cloud_allowed" BOOLEAN NOT NULL DEFAULT false,
    "cloud_model" TEXT,
    "cloud_key" TEXT,

    CONSTRAINT "inference_settings_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "cloud_consents" (
    "user_id" TEXT NOT NULL,
    "key" TEXT,

    CONSTRAINT "cloud_consents_pkey" PRIMARY KEY ("user_id")
);

-- CreateTable
CREATE TABLE "model_downloads" (
    "id" TEXT NOT NULL,
    "attempt" TEXT NOT NULL,
    "mirror" TEXT,
    "done_bytes" DOUBLE PRECISION NOT NULL DEFAULT 0,
    "total_bytes" DOUBLE PRECISION NOT NULL DEFAULT 0,
    "error" TEXT,

    CONSTRAINT "model_downloads_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "mcp_subscriptions" (
    "user_id" TEXT NOT NULL,
    "session_id" TEXT NOT NULL,
    "uri" TEXT NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "mcp_subscriptions_pkey" PRIMARY KEY ("user_id","session_id","uri")
);

-- CreateTable
CREATE TABLE "transcriptions" (
    "layer_id" TEXT NOT NULL,
    "sidecar" TEXT NOT NULL,
    "annotation_id" TEXT NOT NULL,
    "user_id" TEXT NOT NULL,
    "language" TEXT,
    "state" TEXT NOT NULL,
    "engine" TEXT,
    "error" TEXT,

    CONSTRAINT "transcriptions_pkey" PRIMARY KEY ("layer_id","sidecar","annotation_id")
);

-- CreateIndex
CREATE INDEX "transcriptions_user_id_idx" ON "transcriptions"("user_id");

-- AddForeignKey
ALTER TABLE "cloud_consents" ADD CONSTRAINT "cloud_consents_user_id_fkey" FOREIGN KEY ("user_id") REFERENCES "users"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "mcp_subscriptions" ADD CONSTRAINT "mcp_subscriptions_user_id_fkey" FOREIGN KEY ("user_id") REFERENCES "users"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "transcriptions" ADD CONSTRAINT "transcriptions_layer_id_fkey" FOREIGN KEY ("layer_id") REFERENCES "layers"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "transcriptions" ADD CONSTRAINT "transcriptions_user_id_fkey" FOREIGN KEY ("user_id") REFERENCES "users"("id") ON DELETE CASCADE ON UPDATE CASCADE;
