package org.postil.reader;

import com.getcapacitor.BridgeActivity;

public class MainActivity extends BridgeActivity {}
