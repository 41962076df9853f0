apiVersion: apps/v1
kind: Deployment
metadata:
  name: kindred
spec:
  # The autoscaler owns the number of replicas. One given here would reset it at each apply.
  strategy:
    rollingUpdate:
      maxSurge: 1
      maxUnavailable: 0
  selector:
    matchLabels:
      app.kubernetes.io/part-of: kindred
  template:
    metadata:
      labels:
        app.kubernetes.io/part-of: kindred
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "9000"
        prometheus.io/path: /q/metrics
    spec:
      automountServiceAccountToken: false
      # A Service named kindred would set KINDRED_PORT to tcp://….
      enableServiceLinks: false
      # After SIGTERM a process serves on for KINDRED_SHUTDOWN_DELAY, then drains for up to 35 s.
      terminationGracePeriodSeconds: 45
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        seccompProfile:
          type: RuntimeDefault
      topologySpreadConstraints:
        - topologyKey: topology.kubernetes.io/zone
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app.kubernetes.io/part-of: kindred
          matchLabelKeys: [pod-template-hash]
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app.kubernetes.io/part-of: kindred
          matchLabelKeys: [pod-template-hash]
      containers:
        - name: kindred
          image: kindred
          envFrom:
            - configMapRef:
                name: kindred-settings
          env:
            - name: KINDRED_INTERNAL_KEY
              valueFrom:
                secretKeyRef:
                  name: kindred-internal
                  key: key
          ports:
            - name: http
              containerPort: 8080
            - name: management
              containerPort: 9000
          # Ten minutes, since a service migrates its schema before it listens.
          startupProbe:
            httpGet:
              path: /q/health/started
              port: management
            periodSeconds: 1
            failureThreshold: 600
          # A service gives its database three seconds to answer.
          readinessProbe:
            httpGet:
              path: /q/health/ready
              port: management
            periodSeconds: 5
            timeoutSeconds: 4
          livenessProbe:
            httpGet:
              path: /q/health/live
              port: management
            periodSeconds: 10
            timeoutSeconds: 5
            failureThreshold: 6
          resources:
            requests:
              cpu: 100m
            # Fits the executables' built-in heap limit. A CPU limit would only add latency.
            limits:
              memory: 256Mi
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - name: tmp
              mountPath: /tmp
      volumes:
        - name: tmp
          emptyDir:
            sizeLimit: 64Mi
