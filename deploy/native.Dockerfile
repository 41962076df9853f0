# One application's native executable, as Mandrel's builder image makes it. See docs/operate/kubernetes.md.
# The base holds little more than glibc and zlib, from the same release as the builder's.
FROM quay.io/quarkus/ubi9-quarkus-micro-image:2.0
ARG APPLICATION
COPY --chmod=0555 ${APPLICATION}/target/${APPLICATION}-*-runner /app/kindred
ENV KINDRED_HOST=0.0.0.0
USER 10001:10001
WORKDIR /app
EXPOSE 8080 9000
ENTRYPOINT ["/app/kindred"]
