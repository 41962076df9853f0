# TLS at the Ingress and to the database, for both production overlays.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
configMapGenerator:
  - name: kindred-settings
    behavior: merge
    literals:
      - KINDRED_PUBLIC_BASE_URL=https://kindred.example/fhir
patches:
  - target:
      kind: Ingress
    patch: |-
      - op: add
        path: /spec/tls
        value:
          - hosts: [kindred.example]
            secretName: kindred-tls
  - path: database-ca.patch.yaml
    target:
      kind: Deployment
      labelSelector: app.kubernetes.io/component=service
