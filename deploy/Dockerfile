FROM node:24-bookworm-slim AS build
WORKDIR /source
COPY . .
RUN npm pack --pack-destination /tmp \
  && npm install --global --prefix /opt/mailhouse --ignore-scripts /tmp/mailhouse-*.tgz

FROM node:24-bookworm-slim
COPY --from=build /opt/mailhouse /opt/mailhouse
# A new volume takes the owner and the mode of the directory that it covers.
RUN install -d -o node -g node -m 700 /data /backups
ENV PATH=/opt/mailhouse/bin:$PATH MAILHOUSE_DATA=/data MAILHOUSE_HOST=0.0.0.0
USER 1000:1000
VOLUME /data
EXPOSE 7025
HEALTHCHECK --start-period=30s CMD ["node", "-e", "fetch('http://127.0.0.1:7025/healthz').then(({ ok }) => process.exit(ok ? 0 : 1))"]
CMD ["mailhouse", "serve"]
