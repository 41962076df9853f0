apiVersion: apps/v1
kind: Deployment
metadata:
  name: each-service
spec:
  template:
    spec:
      containers:
        - name: kindred
          env:
            - name: KINDRED_PACKAGES
              value: /etc/kindred/packages
          volumeMounts:
            - name: packages
              mountPath: /etc/kindred/packages
              readOnly: true
      volumes:
        - name: packages
          configMap:
            name: kindred-packages
