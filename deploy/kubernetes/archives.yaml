apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: postil-archives
spec:
  accessModes: [ReadWriteMany]
  resources:
    requests: { storage: 200Gi }
