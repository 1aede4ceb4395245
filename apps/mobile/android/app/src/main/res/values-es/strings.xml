<?xml version="1.0" encoding="utf-8"?>
<resources>
    <string name="old_web_view">Postil necesita una versión más reciente de Android System WebView. Actualízala, y también Chrome, en tu tienda de aplicaciones. Después vuelve a abrir Postil.</string>
</resources>
