# Expects PostgreSQL, Redis, and a secret named postil that holds DATABASE_URL and REDIS_URL.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - roles.yaml
  - network.yaml
  - volumes.yaml
images:
  - name: postil
    newName: registry.example/postil
    newTag: 0.1.0
configMapGenerator:
  - name: postil
    literals:
      - POSTIL_PUBLIC_URL=https://postil.example
      # Narrow this to the addresses of the ingress controller.
      - POSTIL_TRUSTED_PROXIES=uniquelocal
patches:
  - path: every-role.yaml
    target:
      kind: Deployment
