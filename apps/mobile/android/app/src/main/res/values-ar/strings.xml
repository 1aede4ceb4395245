<?xml version="1.0" encoding="utf-8"?>
<resources>
    <string name="old_web_view">يحتاج Postil إلى إصدار أحدث من Android System WebView. حدّثه وحدّث Chrome من متجر التطبيقات، ثم افتح Postil من جديد.</string>
</resources>
