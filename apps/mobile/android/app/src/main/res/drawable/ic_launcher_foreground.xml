<?xml version="1.0" encoding="utf-8"?>
<vector xmlns:android="http://schemas.android.com/apk/res/android"
    android:width="108dp" android:height="108dp" android:viewportWidth="60" android:viewportHeight="60">
    <group android:translateX="14" android:translateY="14">
        <path android:pathData="M12,8h14M12,24h9" android:strokeColor="#9aa5bf" android:strokeWidth="2.5" android:strokeLineCap="round" />
        <path android:pathData="M13,13h12a2,2 0 0 1 2,2v2a2,2 0 0 1 -2,2h-12a2,2 0 0 1 -2,-2v-2a2,2 0 0 1 2,-2z" android:fillColor="#3ee6f5" />
        <path android:pathData="M6,8v16" android:strokeColor="#ff7ad9" android:strokeWidth="2.5" android:strokeLineCap="round" />
    </group>
</vector>
