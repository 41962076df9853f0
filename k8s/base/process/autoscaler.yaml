apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: kindred
spec:
  scaleTargetRef:
    apiVersion: apps/v1
    kind: Deployment
    name: kindred
  minReplicas: 2
  # More replicas of a service need more database connections: see docs/operate/kubernetes.md.
  maxReplicas: 4
  metrics:
    # Not a share of the request, which is so small that any traffic would exceed it.
    - type: Resource
      resource:
        name: cpu
        target:
          type: AverageValue
          averageValue: 500m
