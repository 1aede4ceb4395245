CREATE TABLE "work_popularity" (
    "work" TEXT NOT NULL,
    "visits" BIGINT NOT NULL,

    CONSTRAINT "work_popularity_pkey" PRIMARY KEY ("work")
);
