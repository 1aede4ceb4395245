<?xml version="1.0" encoding="utf-8"?>
<resources>
    <string name="old_web_view">Postil a besoin d’une version plus récente d’Android System WebView. Mettez-la à jour, ainsi que Chrome, dans votre magasin d’applications. Puis rouvrez Postil.</string>
</resources>
