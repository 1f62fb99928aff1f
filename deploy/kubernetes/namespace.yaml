apiVersion: v1
kind: Namespace
metadata:
  name: radcore
  labels:
    pod-security.kubernetes.io/enforce: restricted
---
# To use an IAM role instead of keys, bind the role to this account.
apiVersion: v1
kind: ServiceAccount
metadata:
  name: radcore-writer
automountServiceAccountToken: false
