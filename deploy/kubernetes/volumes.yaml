apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: postil-archives
spec:
  accessModes: [ReadWriteMany]
  resources:
    requests: { storage: 200Gi }
---
# What a worker downloads or packs, the API serves.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: postil-data
spec:
  accessModes: [ReadWriteMany]
  resources:
    requests: { storage: 200Gi }
