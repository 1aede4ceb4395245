# Build from the root of the checkout: docker build -f deploy/Dockerfile -t postil .
FROM node:24-bookworm-slim AS build
WORKDIR /app
COPY package.json package-lock.json .npmrc ./
RUN npm ci
COPY . .
RUN npm run build && npm prune --omit=dev

FROM node:24-bookworm-slim
# Whisper's engine is linked to OpenMP. Everything else that is native needs only what Node itself does.
RUN apt-get update \
  && apt-get install -y --no-install-recommends libgomp1 \
  && rm -rf /var/lib/apt/lists/*
ENV NODE_ENV=production POSTIL_HOST=0.0.0.0 POSTIL_DATA_DIR=/data
WORKDIR /app
COPY --from=build /app/package.json /app/LICENSE ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/apps/cli/bin apps/cli/bin
COPY --from=build /app/prisma/migrations prisma/migrations
COPY --from=build /app/dist dist
RUN chmod +x apps/cli/bin/postil.js \
  && ln -s /app/apps/cli/bin/postil.js /usr/local/bin/postil \
  && install -d -o node -g node -m 700 /data /archives
# The user "node", by number so that Kubernetes can tell that it is not root.
USER 1000:1000
VOLUME /data
EXPOSE 8080
HEALTHCHECK --interval=10s --start-period=60s \
  CMD ["node", "-e", "fetch('http://127.0.0.1:8080/readyz').then((reply) => process.exit(reply.ok ? 0 : 1))"]
ENTRYPOINT ["postil"]
CMD ["serve", "/archives"]
