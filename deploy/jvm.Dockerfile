# One application's jars, as mvn package makes them. See docs/operate/kubernetes.md.
FROM gcr.io/distroless/java21-debian13:nonroot
ARG APPLICATION
# The libraries change seldom, so they get a layer of their own.
COPY ${APPLICATION}/target/quarkus-app/lib/ /app/lib/
COPY ${APPLICATION}/target/quarkus-app/quarkus/ /app/quarkus/
COPY ${APPLICATION}/target/quarkus-app/app/ /app/app/
COPY ${APPLICATION}/target/quarkus-app/quarkus-run.jar /app/
ENV KINDRED_HOST=0.0.0.0
USER 10001:10001
WORKDIR /app
EXPOSE 8080 9000
ENTRYPOINT ["java", "-XX:MaxRAMPercentage=50", "-XX:+UseSerialGC", "-XX:+ExitOnOutOfMemoryError", "-jar", "/app/quarkus-run.jar"]
