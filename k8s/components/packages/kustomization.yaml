# Gives both services the FHIR packages in the ConfigMap kindred-packages.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
patches:
  - path: packages.patch.yaml
    target:
      kind: Deployment
      labelSelector: app.kubernetes.io/component=service
