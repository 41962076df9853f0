apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - ../process
nameSuffix: -gateway
labels:
  - includeSelectors: true
    pairs:
      app.kubernetes.io/name: gateway
      app.kubernetes.io/component: gateway
images:
  - name: kindred
    newName: kindred/gateway
patches:
  - target:
      kind: Deployment
    patch: |-
      - op: add
        path: /spec/template/spec/containers/0/resources/requests/memory
        value: 96Mi
