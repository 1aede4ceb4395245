<?xml version="1.0" encoding="utf-8"?>
<!-- A school's server has plain HTTP, or a certificate authority of its own that the user has installed. -->
<network-security-config>
    <base-config cleartextTrafficPermitted="true">
        <trust-anchors>
            <certificates src="system" />
            <certificates src="user" />
        </trust-anchors>
    </base-config>
</network-security-config>
