apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - ../process
nameSuffix: -relatedperson-service
labels:
  - includeSelectors: true
    pairs:
      app.kubernetes.io/name: relatedperson-service
      app.kubernetes.io/component: service
images:
  - name: kindred
    newName: kindred/relatedperson-service
