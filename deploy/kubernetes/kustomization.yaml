apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: radcore
resources:
  - namespace.yaml
  - settings.yaml
  - dask-cluster.yaml
  - prefect-worker.yaml
  - network-policies.yaml
images:
  - name: radcore
    newName: registry.example.org/radcore # where you pushed the image
    newTag: 0.1.0
