# On a database outside the cluster. You make the Secrets kindred-database-app and
# kindred-database-ca, and put the database's address below.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: kindred
resources:
  - ../../base
components:
  - ../../components/tls
configMapGenerator:
  - name: kindred-settings
    behavior: merge
    literals:
      - KINDRED_DATABASE_URL=postgresql://database.example:5432/kindred?sslmode=verify-full
