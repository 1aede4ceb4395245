package org.postil.reader;

import android.os.Bundle;
import androidx.appcompat.app.AlertDialog;
import com.getcapacitor.BridgeActivity;

public class MainActivity extends BridgeActivity {

    @Override
    protected void onCreate(Bundle savedInstanceState) {
        registerPlugin(PrinterPlugin.class);
        super.onCreate(savedInstanceState);

        // Not by Capacitor's error page, which also stands in for any page that fails to load.
        if (bridge != null && !bridge.isMinimumWebViewInstalled()) {
            new AlertDialog.Builder(this).setMessage(R.string.old_web_view).setPositiveButton(android.R.string.ok, null).show();
        }
    }
}
