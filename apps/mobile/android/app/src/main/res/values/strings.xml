<?xml version='1.0' encoding='utf-8'?>
<resources>
    <string name="app_name" translatable="false">Postil</string>
    <string name="title_activity_main" translatable="false">Postil</string>
    <string name="package_name" translatable="false">org.postil.reader</string>
    <string name="custom_url_scheme" translatable="false">postil</string>
    <string name="old_web_view">Postil needs a newer Android System WebView. Update it, and Chrome, in your app store. Then open Postil again.</string>
</resources>
