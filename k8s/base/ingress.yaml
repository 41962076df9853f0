# Kindred has no authentication: whoever reaches this Ingress can read and change every record.
apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  name: kindred
  annotations:
    # For the two NGINX controllers, whose default is 1 MiB. Kindred limits bodies itself, with an
    # OperationOutcome, and $import takes any size.
    nginx.ingress.kubernetes.io/proxy-body-size: "0"
    nginx.ingress.kubernetes.io/proxy-request-buffering: "off"
    nginx.org/client-max-body-size: "0"
    # Search URLs hold names.
    nginx.ingress.kubernetes.io/enable-access-log: "false"
spec:
  rules:
    - host: kindred.example
      http:
        paths:
          - path: /
            pathType: Prefix
            backend:
              service:
                name: kindred-gateway
                port:
                  name: http
