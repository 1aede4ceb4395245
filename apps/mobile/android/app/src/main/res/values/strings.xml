<?xml version='1.0' encoding='utf-8'?>
<resources>
    <string name="app_name">Postil</string>
    <string name="title_activity_main">Postil</string>
    <string name="package_name">org.postil.reader</string>
    <string name="custom_url_scheme">postil</string>
</resources>
