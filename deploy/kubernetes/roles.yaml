apiVersion: apps/v1
kind: Deployment
metadata:
  name: postil-api
spec:
  replicas: 2
  selector:
    matchLabels: { app: postil, role: api }
  template:
    metadata:
      labels: { app: postil, role: api }
    spec:
      containers:
        - name: postil
          image: postil
          args: [serve, --role, api, /archives]
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: postil-gateway
spec:
  replicas: 2
  selector:
    matchLabels: { app: postil, role: gateway }
  template:
    metadata:
      labels: { app: postil, role: gateway }
    spec:
      containers:
        - name: postil
          image: postil
          args: [serve, --role, gateway]
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: postil-worker
spec:
  replicas: 1
  selector:
    matchLabels: { app: postil, role: worker }
  template:
    metadata:
      labels: { app: postil, role: worker }
    spec:
      containers:
        - name: postil
          image: postil
          args: [serve, --role, worker, /archives]
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: postil-gateway
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app: postil, role: gateway }
