apiVersion: v1
kind: Service
metadata:
  name: postil-api
spec:
  selector: { app: postil, role: api }
  ports:
    - { name: http, port: 80, targetPort: http }
---
apiVersion: v1
kind: Service
metadata:
  name: postil-gateway
spec:
  selector: { app: postil, role: gateway }
  ports:
    - { name: http, port: 80, targetPort: http }
---
# Have the controller allow WebSockets and large bodies, and keep URLs out of its logs.
apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  name: postil
spec:
  tls:
    - hosts: [postil.example]
      secretName: postil-tls
  rules:
    - host: postil.example
      http:
        paths:
          - path: /sync
            pathType: Prefix
            backend:
              service: { name: postil-gateway, port: { name: http } }
          - path: /
            pathType: Prefix
            backend:
              service: { name: postil-api, port: { name: http } }
