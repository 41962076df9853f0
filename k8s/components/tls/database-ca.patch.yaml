# A service checks the database's certificate and name. KINDRED_DATABASE_URL must say
# sslmode=verify-full.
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
            - name: KINDRED_DATABASE_CA_FILE
              value: /etc/kindred/database/ca.crt
          volumeMounts:
            - name: database-ca
              mountPath: /etc/kindred/database
              readOnly: true
      volumes:
        - name: database-ca
          secret:
            secretName: kindred-database-ca
            # CloudNativePG keeps the authority's private key in the same Secret.
            items:
              - key: ca.crt
                path: ca.crt
