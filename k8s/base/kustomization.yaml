# Kindred without a database. An overlay adds one, and sets KINDRED_DATABASE_URL.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: kindred
resources:
  - namespace.yaml
  - gateway
  - fmh-service
  - relatedperson-service
  - ingress.yaml
  - network-policies.yaml
configMapGenerator:
  # A changed setting changes the ConfigMap's name, which rolls the pods.
  - name: kindred-settings
    literals:
      - KINDRED_HOST=0.0.0.0
      - KINDRED_PORT=8080
      - KINDRED_MANAGEMENT_PORT=9000
      - KINDRED_SHUTDOWN_DELAY=5s
      - KINDRED_DATABASE_CONNECTIONS=16
      # Your OpenID provider, and the audience of the tokens that it issues for Kindred.
      - KINDRED_OIDC_ISSUER=https://login.example/realms/kindred
      - KINDRED_OIDC_AUDIENCE=https://kindred.example/fhir
      - KINDRED_FMH_URLS=http://kindred-fmh-service:8080
      - KINDRED_RELATEDPERSON_URLS=http://kindred-relatedperson-service:8080
patches:
  - path: services.patch.yaml
    target:
      kind: Deployment
      labelSelector: app.kubernetes.io/component=service
images:
  - name: kindred/gateway
    newTag: 0.1.0
  - name: kindred/fmh-service
    newTag: 0.1.0
  - name: kindred/relatedperson-service
    newTag: 0.1.0
