# Edit these. Secrets do not belong here: docs/deployment.md creates them.
apiVersion: v1
kind: ConfigMap
metadata:
  name: radcore
data:
  AWS_DEFAULT_REGION: sa-east-1
  PREFECT_API_URL: http://prefect-server.prefect.svc.cluster.local:4200/api
  DEPLOY_OUT: "" # s3://your-bucket
  DEPLOY_INMET: all
  DEPLOY_SCHEDULER: tcp://radcore-scheduler:8786
