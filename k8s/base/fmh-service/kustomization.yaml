apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - ../process
nameSuffix: -fmh-service
labels:
  - includeSelectors: true
    pairs:
      app.kubernetes.io/name: fmh-service
      app.kubernetes.io/component: service
images:
  - name: kindred
    newName: kindred/fmh-service
