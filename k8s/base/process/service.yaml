apiVersion: v1
kind: Service
metadata:
  name: kindred
spec:
  selector:
    app.kubernetes.io/part-of: kindred
  ports:
    - name: http
      port: 8080
      targetPort: http
