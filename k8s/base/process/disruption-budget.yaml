apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: kindred
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      app.kubernetes.io/part-of: kindred
