ARG BASE=debian:12-slim

FROM ${BASE} AS build
WORKDIR /src
COPY scripts/install-deps scripts/
RUN scripts/install-deps build package
COPY . .
RUN make package

FROM ${BASE}
COPY --from=build /src/build/smoothmap_*.deb /tmp/
# Slim images drop /usr/share/doc, which has the notices.
RUN echo 'path-include /usr/share/doc/smoothmap/*' >/etc/dpkg/dpkg.cfg.d/smoothmap \
 && apt-get update \
 && apt-get install -y --no-install-recommends /tmp/smoothmap_*.deb \
 && rm -rf /tmp/*.deb /var/lib/apt/lists/* \
 && useradd --uid 10001 --no-create-home --shell /usr/sbin/nologin smoothmap \
 && install -d -o smoothmap -g smoothmap /data
USER 10001:10001
# Beyond loopback the server starts only with SMOOTHMAP_TOKEN_FILE, SMOOTHMAP_TLS_CLIENT_CA or
# SMOOTHMAP_ALLOW_UNAUTHENTICATED=1.
ENV SMOOTHMAP_LISTEN=0.0.0.0:50051 \
    SMOOTHMAP_METRICS_LISTEN=0.0.0.0:9464 \
    SMOOTHMAP_DATA_DIR=/data
VOLUME /data
EXPOSE 50051 9464
HEALTHCHECK --interval=10s --timeout=3s CMD ["bash", "-c", \
  "exec 3<>/dev/tcp/127.0.0.1/${SMOOTHMAP_METRICS_LISTEN##*:} && printf 'GET /healthz HTTP/1.0\\r\\n\\r\\n' >&3 && grep -qx SERVING <&3"]
ENTRYPOINT ["smoothmap-server"]
