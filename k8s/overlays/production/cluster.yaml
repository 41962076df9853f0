apiVersion: postgresql.cnpg.io/v1
kind: Cluster
metadata:
  name: kindred-database
spec:
  instances: 3
  imageName: ghcr.io/cloudnative-pg/postgresql:17-standard-trixie
  primaryUpdateMethod: switchover
  bootstrap:
    initdb:
      database: kindred
      owner: kindred
      dataChecksums: true
  postgresql:
    # A write is acknowledged only once a standby has it too.
    synchronous:
      method: any
      number: 1
      dataDurability: required
      failoverQuorum: true
    pg_hba:
      - hostnossl all all all reject
    parameters:
      max_connections: "300"
      max_prepared_transactions: "300"
      shared_buffers: 1GB
      # Statements, their parameters and even the text of an ERROR can quote health data.
      log_min_messages: log
      log_min_error_statement: panic
      log_error_verbosity: terse
      log_statement: none
      log_parameter_max_length: "0"
  resources:
    requests:
      cpu: "1"
      memory: 4Gi
    limits:
      memory: 4Gi
  storage:
    size: 50Gi
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: services-to-database
spec:
  podSelector:
    matchLabels:
      cnpg.io/cluster: kindred-database
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels:
              app.kubernetes.io/part-of: kindred
              app.kubernetes.io/component: service
      ports:
        - port: 5432
    # Replication, and the operator.
    - from:
        - podSelector:
            matchLabels:
              cnpg.io/cluster: kindred-database
        - namespaceSelector:
            matchLabels:
              kubernetes.io/metadata.name: cnpg-system
          podSelector:
            matchLabels:
              app.kubernetes.io/name: cloudnative-pg
      ports:
        - port: 5432
        - port: 8000
    - from:
        - namespaceSelector:
            matchLabels:
              kindred.example/monitoring: "true"
      ports:
        - port: 9187
