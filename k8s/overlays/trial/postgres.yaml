apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: kindred-database
spec:
  serviceName: kindred-database
  replicas: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: postgresql
  template:
    metadata:
      labels:
        app.kubernetes.io/name: postgresql
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 60
      securityContext:
        runAsNonRoot: true
        runAsUser: 999
        runAsGroup: 999
        fsGroup: 999
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile:
          type: RuntimeDefault
      containers:
        - name: postgresql
          image: docker.io/library/postgres:17
          args:
            - --max_connections=200
            - --max_prepared_transactions=200
            # Statements, their parameters and even the text of an ERROR can quote health data.
            - --log_min_messages=log
            - --log_min_error_statement=panic
            - --log_error_verbosity=terse
            - --log_statement=none
            - --log_parameter_max_length=0
          env:
            - name: PGDATA
              value: /var/lib/postgresql/data/cluster
            - name: POSTGRES_DB
              value: kindred
            - name: POSTGRES_INITDB_ARGS
              value: --encoding=UTF8 --locale=C --data-checksums
            - name: POSTGRES_USER
              valueFrom:
                secretKeyRef:
                  name: kindred-database-app
                  key: username
            - name: POSTGRES_PASSWORD
              valueFrom:
                secretKeyRef:
                  name: kindred-database-app
                  key: password
          ports:
            - name: postgresql
              containerPort: 5432
          # Over TCP, since the server that sets up a new volume listens on its socket only.
          startupProbe:
            exec: &accepts-connections
              command: [sh, -c, pg_isready -q -h 127.0.0.1 -U "$POSTGRES_USER" -d kindred]
            periodSeconds: 2
            timeoutSeconds: 5
            failureThreshold: 300
          readinessProbe:
            exec: *accepts-connections
            periodSeconds: 5
            timeoutSeconds: 5
          livenessProbe:
            exec: *accepts-connections
            periodSeconds: 20
            timeoutSeconds: 5
            failureThreshold: 15
          resources:
            requests:
              cpu: 250m
              memory: 512Mi
            limits:
              memory: 1Gi
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - name: data
              mountPath: /var/lib/postgresql/data
            - name: socket
              mountPath: /var/run/postgresql
            - name: tmp
              mountPath: /tmp
      volumes:
        - name: socket
          emptyDir: {}
        - name: tmp
          emptyDir: {}
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests:
            storage: 5Gi
---
apiVersion: v1
kind: Service
metadata:
  name: kindred-database
spec:
  selector:
    app.kubernetes.io/name: postgresql
  ports:
    - name: postgresql
      port: 5432
      targetPort: postgresql
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: services-to-database
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: postgresql
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels:
              app.kubernetes.io/part-of: kindred
              app.kubernetes.io/component: service
      ports:
        - port: 5432
