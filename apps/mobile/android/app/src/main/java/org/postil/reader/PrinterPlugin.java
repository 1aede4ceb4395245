package org.postil.reader;

import android.content.Context;
import android.print.PrintManager;
import com.getcapacitor.Plugin;
import com.getcapacitor.PluginCall;
import com.getcapacitor.PluginMethod;
import com.getcapacitor.annotation.CapacitorPlugin;

/** A web view ignores window.print(), so the page is handed to the system's printing here. */
@CapacitorPlugin(name = "Printer")
public class PrinterPlugin extends Plugin {

    @PluginMethod
    public void print(PluginCall call) {
        String name = call.getString("name", "Postil");
        getActivity().runOnUiThread(() -> {
            try {
                PrintManager printing = (PrintManager) getActivity().getSystemService(Context.PRINT_SERVICE);
                printing.print(name, getBridge().getWebView().createPrintDocumentAdapter(name), null);
                call.resolve();
            } catch (RuntimeException error) {
                call.reject("This device cannot print.", error);
            }
        });
    }
}
