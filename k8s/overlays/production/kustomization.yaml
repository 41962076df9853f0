# On CloudNativePG, whose operator makes the Secrets kindred-database-app and kindred-database-ca.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: kindred
resources:
  - ../../base
  - cluster.yaml
components:
  - ../../components/tls
configMapGenerator:
  - name: kindred-settings
    behavior: merge
    literals:
      - KINDRED_DATABASE_URL=postgresql://kindred-database-rw:5432/kindred?sslmode=verify-full
