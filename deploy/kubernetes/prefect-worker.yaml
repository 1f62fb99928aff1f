apiVersion: apps/v1
kind: Deployment
metadata:
  name: prefect-worker
spec:
  # One run at a time, also during an upgrade.
  replicas: 1
  strategy: { type: Recreate }
  selector:
    matchLabels: { app.kubernetes.io/name: prefect-worker }
  template:
    metadata:
      labels: { app.kubernetes.io/name: prefect-worker }
    spec:
      serviceAccountName: radcore-writer
      # Kubernetes would add variables such as PREFECT_SERVER_PORT for each service.
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: prefect-worker
          image: radcore
          args: [sh, /opt/deploy/prefect-worker.sh, --with-healthcheck]
          envFrom:
            - configMapRef: { name: radcore }
            - secretRef: { name: radcore-bucket, optional: true }
            - secretRef: { name: radcore-tokens }
          livenessProbe:
            httpGet: { port: 8080, path: /health }
            initialDelaySeconds: 120
            periodSeconds: 60
            timeoutSeconds: 10
          resources:
            requests: { cpu: 500m, memory: 2Gi }
            limits: { memory: 4Gi }
          securityContext:
            allowPrivilegeEscalation: false
            capabilities: { drop: [ALL] }
